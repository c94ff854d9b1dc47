import assert from 'node:assert/strict';
import path from 'node:path';
import { folderWith } from '../support/files';
import { fixtureSource, javac, onEachJdk } from '../support/jdks';
import { expectSamples, SAMPLE_STOPS, withoutIds } from '../support/samples';
import { fixtureConfig, QUICK_START, Session } from '../support/session';

const ZONES = [
  ...['UTC', 'Europe/Paris', 'America/New_York', 'Australia/Lord_Howe', 'Asia/Kathmandu', 'America/Santiago'],
  ...['Africa/Cairo', 'Europe/Dublin', 'Asia/Jerusalem', 'GMT-03:30'],
];

/** Classes with the names of a library's, as a later version might lay them out. */
const STRANGERS = {
  'com.google.gson.JsonObject': ['int size = 1;', '{size=1}'],
  'com.google.gson.JsonArray': ['String elements = "ab";', '{elements="ab"}'],
  'com.fasterxml.jackson.databind.node.TextNode': ['int[] _value = {1};', '{_value=int[1]}'],
  'com.google.common.collect.RegularImmutableList': ['String array = "ab";', '{array="ab"}'],
  'com.google.common.collect.Count': ['Integer value = 3;', '{value=3}'],
  'com.google.common.collect.AbstractBiMap': ['Object delegate = this;', '{delegate=AbstractBiMap}'],
  'org.apache.catalina.connector.RequestFacade': ['Object request = this;', '{request=RequestFacade}'],
  'org.springframework.http.HttpMethod': ['char[] name = {};', '{name=char[0]}'],
  'org.springframework.http.ResponseEntity': ['int code = 200;', '{code=200}'],
  'org.hibernate.collection.spi.PersistentBag': ['int state = 1;', '{state=1}'],
};

onEachJdk('previews', (jdk) => {
  it("read as the JDK's values print, and stay bounded", async () => {
    const session = await (
      await Session.open()
    ).start('launch', fixtureConfig(jdk, 'app.Printed'), {
      file: fixtureSource(jdk, 'app.Samples'),
      breakAt: SAMPLE_STOPS,
    });
    for (const group of ['time', 'no zone yet', ...ZONES, 'odd dates', 'texts', 'holders', 'nested'])
      await expectSamples(session, group);
    await session.expectStop('shown');
    const { value } = await session.variable('values', '[0]');
    assert.match(value, /^CopiesList size=1000000 \[\[\["x{20}"…, .*…\]$/);
    assert.ok(value.length < 1000, `${value.length} characters`);
  });

  it('fall back to the fields of a class that is not laid out as they know it', async () => {
    const names = Object.keys(STRANGERS);
    const files = Object.fromEntries(
      names.map((name) => [
        `${name.replaceAll('.', '/')}.java`,
        name.replace(/(.*)\.(.*)/, `package $1; public class $2 { ${STRANGERS[name][0]} }`),
      ]),
    );
    files['Main.java'] = `class Main { public static void main(String[] args) {
      Object[] all = { ${names.map((name) => `new ${name}()`)} };
      return; // @made
    } }`;
    const folder = folderWith(files);
    const classes = javac(jdk, folder, '-g', ...Object.keys(files).map((name) => path.join(folder, name)));
    const session = await (
      await Session.open()
    ).start(
      'launch',
      { mainClass: 'Main', classPaths: [classes], javaExec: jdk.java, vmArgs: QUICK_START },
      { file: path.join(folder, 'Main.java'), breakAt: 'made' },
    );
    await session.expectStop('made');
    const rows = await session.children(await session.variable('all'));
    assert.deepEqual(
      rows.map(({ value }) => withoutIds(value)),
      names.map((name) => `${name.split('.').at(-1)} ${STRANGERS[name][1]}`),
    );
    for (const row of rows) assert.equal((await session.children(row)).length, 1, row.type);
  });
});
