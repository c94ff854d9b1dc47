import assert from 'node:assert/strict';
import path from 'node:path';
import { zipSync } from 'fflate';
import { jarsOn, originOn } from '../../../src/sources/library/classPathSearch';
import { Repositories } from '../../../src/sources/library/repositories';
import { jdkSource, textIn } from '../../../src/sources/library/sourceArchives';
import { folderWith } from '../../support/files';

const zip = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])));

describe('the origin of a class', () => {
  const files = {
    'classes/a/One.class': 'folder',
    'Outside.class': '',
    'plain.jar': zip({ 'a/One.class': 'hidden', 'a/Two.class': 'jar' }),
    'boot.jar': zip({
      'BOOT-INF/classes/a/Three.class': 'packed',
      'BOOT-INF/lib/in.jar': zip({ 'a/Four.class': 'nested' }),
    }),
  };

  it('is the first place on the class path, also inside a Spring Boot jar', async () => {
    const root = folderWith(files);
    const classPath = ['missing', 'classes', 'plain.jar', 'boot.jar'].map((name) => path.join(root, name));
    const find = async (entry) => {
      const origin = await originOn(classPath, entry);
      return origin && [origin.jar?.slice(root.length + 1), `${await origin.read(entry)}`];
    };
    assert.deepEqual(await find('a/One.class'), [undefined, 'folder']);
    assert.deepEqual(await find('a/Two.class'), ['plain.jar', 'jar']);
    assert.deepEqual(await find('a/Three.class'), ['boot.jar', 'packed']);
    assert.deepEqual(await find('a/Four.class'), ['boot.jar!/BOOT-INF/lib/in.jar', 'nested']);
    assert.deepEqual([await find('a/Five.class'), await find('../Outside.class')], [undefined, undefined]);
    assert.deepEqual(await jarsOn([classPath[3]]), [classPath[3], `${classPath[3]}!/BOOT-INF/lib/in.jar`]);
  });
});

describe('a source archive', () => {
  it('is found in a modular JDK, and above the jre folder of Java 8', async () => {
    const root = folderWith({
      'new/lib/src.zip': zip({ 'java.base/java/util/List.java': 'new', 'java.desktop/java/awt/List.java': 'awt' }),
      'old/src.zip': zip({ 'java/util/List.java': 'old' }),
    });
    const list = (home) => jdkSource(path.join(root, home), { className: 'java.util.List', fileName: 'List.java' });
    assert.deepEqual([await list('new'), await list('old/jre'), await list('old/bin')], ['new', 'old', undefined]);
  });

  it('gives a file that is not in the folder of its package, as in Kotlin', async () => {
    const root = folderWith({ 'src.jar': zip({ 'x/Util.kt': 'package a.bc', 'y/Util.kt': 'package a.b' }) });
    const text = await textIn(path.join(root, 'src.jar'), { className: 'a.b.UtilKt', fileName: 'Util.kt' });
    assert.equal(text, 'package a.b');
  });
});

describe('the sources jar of a library', () => {
  const inMaven = 'maven/org/shop/cart-core/1.2-rc-1/cart-core-1.2-rc-1';
  const inGradle = 'gradle/caches/modules-2/files-2.1/org.shop/till/3.0';
  const [cart, till] = [`${inMaven}-sources.jar`, `${inGradle}/f00d/till-3.0-sources.jar`];

  it("is found from the jar's place in a repository, or from its name alone", async () => {
    const root = folderWith({ [cart]: '', [till]: '' });
    const repositories = await Repositories.find({
      MAVEN_OPTS: `-Xmx1g -Dmaven.repo.local=${path.join(root, 'maven')}`,
      GRADLE_USER_HOME: path.join(root, 'gradle'),
    });
    for (const [jar, packageName, expected] of [
      [path.join(root, `${inMaven}.jar`), 'other', cart],
      [`/elsewhere/${inGradle}/beef/till-3.0.jar`, 'other', till],
      ['app.jar!/BOOT-INF/lib/cart-core-1.2-rc-1.jar', 'org.shop.cart', cart],
      ['lib/org.shop.cart-core-1.2-rc-1.jar', 'org.shop.cart', cart],
      ['lib/cart-core-1.2-rc-1.jar', 'unlike.its.group', cart],
      ['lib/till-3.0.jar', 'other', till],
    ]) {
      const coordinates = await repositories.coordinatesOf(jar, packageName);
      assert.equal(await repositories.sourcesJarOf(coordinates), path.join(root, expected), jar);
    }
    assert.equal(await repositories.coordinatesOf('lib/unversioned.jar', 'org.shop'), undefined);
  });
});
