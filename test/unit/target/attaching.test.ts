import assert from 'node:assert/strict';
import { parseAllowList } from '../../../src/target/allowList';
import { addressIn, agentOptionsIn } from '../../../src/target/local/agentOptions';
import { kindIn, mainIn } from '../../../src/target/local/commandLines';

describe('an allow list', () => {
  it('takes addresses and ranges of both families', () => {
    const isAllowed = parseAllowList(['127.0.0.1+10.1.0.0/16', 'fd00::/8']);
    assert.deepEqual(['127.0.0.1', '10.1.9.9', 'fd12::1', '127.0.0.2', '10.2.0.1', '::1'].map(isAllowed), [
      true,
      true,
      true,
      false,
      false,
      false,
    ]);
    assert.ok(parseAllowList(['*'])('192.0.2.1'));
  });

  it('is refused if any part is bad', () => {
    for (const entries of [[], ['localhost'], ['1.2.3'], ['1.2.3.4/'], ['1.2.3.4+'], ['*+1.2.3.4'], ['::1/129']])
      assert.throws(() => parseAllowList(entries), /"allow" has/, `${entries}`);
  });
});

describe("a JVM's command line", () => {
  it("gives the agent's address in each way of writing it", () => {
    const addressOf = (args) => Object.values(addressIn(agentOptionsIn(args))).join(' ');
    assert.equal(
      addressOf('-Xmx1g -agentlib:jdwp=transport=dt_socket,address=*:5005,server=y -cp x'),
      'localhost 5005',
    );
    assert.equal(addressOf('-Xrunjdwp:server=y,address=8000'), 'localhost 8000');
    assert.equal(addressOf('-agentpath:/jdk/lib/libjdwp.so=address=[::1]:1'), '::1 1');
    assert.equal(addressOf('-agentlib:jdwp=server=y'), 'localhost 0');
    assert.equal(agentOptionsIn('-agentlib:hprof=x'), undefined);
  });

  it('gives the main class or jar, and the kind of program', () => {
    assert.deepEqual(
      ['a.Main x.jar', '/my apps/shop.jar --port 1', 'jdk.compiler/com.sun.tools.javac.launcher.Main Hi.java x'].map(
        mainIn,
      ),
      ['a.Main', '/my apps/shop.jar', 'Hi.java'],
    );
    const lines = [
      '-jar target/quarkus-app/quarkus-run.jar',
      '-cp /m2/spring-boot-3.5.0.jar a.App',
      'org.gradle.launcher.daemon.bootstrap.GradleDaemon 8',
      'org.codehaus.plexus.classworlds.launcher.Launcher spring-boot:run',
      'a.Main',
    ];
    assert.deepEqual(lines.map(kindIn), ['Quarkus', 'Spring Boot', 'Gradle daemon', 'Maven', undefined]);
  });
});
