import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { parseModuleInfo } from '../../../src/java/classfile/moduleInfo';
import { Smap } from '../../../src/java/classfile/smap';
import { folderWith } from '../../support/files';
import { javac, NEWEST } from '../../support/jdks';

describe('a module descriptor', () => {
  it('gives the name, the modules required and the services, past qualified exports and opens', () => {
    const sources = {
      'module-info.java': `module com.shop {
        requires transitive java.logging;
        exports shop to java.logging, java.sql;
        opens shop;
        uses java.nio.file.spi.FileTypeDetector;
        provides java.lang.Runnable with shop.Job;
        provides java.lang.Cloneable with shop.Job;
      }`,
      'shop/Job.java': 'package shop; public class Job implements Runnable, Cloneable { public void run() {} }',
    };
    const folder = folderWith(sources);
    javac(NEWEST, folder, ...Object.keys(sources).map((name) => path.join(folder, name)));
    assert.deepEqual(parseModuleInfo(readFileSync(path.join(folder, 'module-info.class'))), {
      name: 'com.shop',
      requires: ['java.base', 'java.logging'],
      uses: ['java.nio.file.spi.FileTypeDetector'],
      provides: ['java.lang.Runnable', 'java.lang.Cloneable'],
    });
    assert.throws(() => parseModuleInfo(readFileSync(path.join(folder, 'shop', 'Job.class'))), RangeError);
  });
});

describe('a source map', () => {
  it('names the file, the class and the call that an inlined line came from', () => {
    const own = ['*F', '+ 1 Main.kt', 'shop/MainKt'];
    const kotlin = ['*S Kotlin', ...own, '+ 2 Tools.kt', 'shop/util/ToolsKt', '*L', '1#1,20:1', '7#2,2:21'];
    const calls = ['*S KotlinDebug', ...own, '*L', '5#1:21,2'];
    const smap = Smap.parse(['SMAP', 'Main.kt', 'Kotlin', ...kotlin, ...calls, '*E'].join('\n'));
    const tools = { fileName: 'Tools.kt', className: 'shop.util.ToolsKt' };
    assert.deepEqual(smap.files, [tools]);
    assert.deepEqual(smap.inlined(22), { ...tools, line: 8, callLine: 5 });
    assert.deepEqual([smap.inlined(20), smap.inlined(23)], [undefined, undefined]);
  });
});
