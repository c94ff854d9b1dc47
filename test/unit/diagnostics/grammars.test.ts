import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { toolbox } from '../../../src/extension/contributions/toolbox';
import { folderWith, ROOT } from '../../support/files';

/** For each grammar: lines as the JDK's tools print them, with the scopes of parts of each. */
const SAMPLES = {
  'text.jvm-stacks': {
    'Full thread dump OpenJDK 64-Bit Server VM (25.0.3+9-LTS mixed mode):': { 'Full thread dump': 'markup.heading' },
    '"a "b" c" #15 [14127] daemon prio=5 cpu=1.65ms tid=0x00007f50 waiting for monitor entry': {
      '"a "b" c"': 'markup.bold.thread',
      daemon: 'storage.modifier',
      '1.65ms': 'constant.numeric',
      '0x00007f50': 'constant.numeric.address',
    },
    '   java.lang.Thread.State: BLOCKED (on object monitor)': { BLOCKED: 'invalid.illegal.blocked' },
    '   java.lang.Thread.State: TIMED_WAITING (sleeping)': { TIMED_WAITING: 'constant.language.state' },
    '\tat app.Sick.lambda$main$0(Sick.java:74)': {
      'app.Sick': 'entity.name.type',
      lambda$main$0: 'entity.name.function',
      'Sick.java': 'string.unquoted.file',
      74: 'constant.numeric.line',
    },
    '\tat java.base/java.lang.Thread.run(Thread.java:840)': {
      'java.base/': 'comment.block.module',
      'java.lang.Thread': 'entity.name.type',
    },
    '\tat java.lang.Object.wait0(java.base@25.0.3/Native Method)': {
      'java.base@25.0.3/': 'comment.block.module',
      'Native Method': 'comment.line',
    },
    '\tat app.Sick$$Lambda/0x2d040c00.run(Unknown Source)': { 'app.Sick$$Lambda/0x2d040c00': 'entity.name.type' },
    ' - app.Sick.main(java.lang.String[]) @bci=190, line=81 (Interpreted frame)': {
      main: 'entity.name.function',
      81: 'constant.numeric.line',
    },
    '\t- waiting to lock <0x00000000ff030308> (a app.Sick$Stock)': {
      'waiting to lock': 'keyword.control.lock',
      'app.Sick$Stock': 'entity.name.type',
    },
    'Found one Java-level deadlock:': { 'Found one Java-level deadlock:': 'invalid.illegal.deadlock' },
    '  which is held by "seller"': { '"seller"': 'markup.bold.thread' },
    'Exception in thread "main" shop.Refusal: no "stock"': {
      '"main"': 'markup.bold.thread',
      'shop.Refusal': 'support.class.exception',
      'no "stock"': 'string.unquoted.message',
    },
    'Caused by: java.io.IOException': {
      'Caused by:': 'keyword.control',
      'java.io.IOException': 'support.class.exception',
    },
    'java.lang.StackOverflowError': { 'java.lang.StackOverflowError': 'support.class.exception' },
    '\t... 12 more': { '... 12 more': 'comment.line' },
  },
  'text.jvm-crash-log': {
    '#  SIGSEGV (0xb) at pc=0x00007f60da2d2f94, pid=14092, tid=14093': {
      SIGSEGV: 'invalid.illegal.signal',
      '0x00007f60da2d2f94': 'constant.numeric.address',
    },
    '# Problematic frame:': { 'Problematic frame:': 'markup.heading' },
    '# V  [libjvm.so+0xed2f94]  Unsafe_PutLong+0x124': {
      'libjvm.so': 'string.unquoted.library',
      Unsafe_PutLong: 'entity.name.function',
    },
    '---------------  T H R E A D  ---------------': { 'T H R E A D': 'markup.heading' },
    'Current thread (0x00007f60d4017fb0):  JavaThread "main" [_thread_in_vm, id=14093]': {
      'Current thread': 'keyword.other.label',
      '"main"': 'string.quoted.double',
      _thread_in_vm: 'constant.language.state',
    },
    'j  app.Sick.main([Ljava/lang/String;)V+5': {
      'app.Sick': 'entity.name.type',
      main: 'entity.name.function',
      '([Ljava/lang/String;)V': 'comment.block.descriptor',
    },
    'J 87% c2 app.Sick.spin()I (12 bytes) @ 0x00007f60 [0x00007f00+0x60]': {
      c2: 'storage.modifier',
      spin: 'entity.name.function',
    },
    'v  ~StubRoutines::call_stub': { '~StubRoutines::call_stub': 'entity.name.function' },
    'RAX=0x0000000000000000, R8 =0x0000000000000001': { RAX: 'variable.other', R8: 'variable.other' },
  },
  'source.jvm-bytecode': {
    'Compiled from "Sick.java"': { 'Compiled from': 'comment.line' },
    '  public static void main(java.lang.String[]) throws java.lang.Exception;': {
      static: 'storage.modifier',
      void: 'storage.type.primitive',
      main: 'entity.name.function',
      'java.lang.String': 'entity.name.type',
    },
    '    Code:': { 'Code:': 'keyword.other.label' },
    '       5: invokestatic  #13                 // Method crash:()V': {
      5: 'constant.numeric.offset',
      invokestatic: 'storage.type.opcode',
      '#13': 'variable.other.constant',
      '// Method crash:()V': 'comment.line.double-slash',
    },
    '      17: if_icmpge     42': { if_icmpge: 'keyword.control.opcode', 42: 'constant.numeric' },
    '3: ldc "a // \\"b\\""': { '"a // \\"b\\""': 'string.quoted.double' },
    '  #12 = Utf8               public 7': { Utf8: 'storage.type.constant', 'public 7': 'string.unquoted' },
    '    flags: (0x0009) ACC_PUBLIC, ACC_STATIC': { ACC_STATIC: 'storage.modifier', '0x0009': 'constant.numeric' },
  },
};

/** In the format of vscode-tmgrammar-test, where carets under a line mark a part. They cannot mark its first column. */
function syntaxTest(scopeName) {
  const assertions = (line, parts) =>
    Object.entries(parts).map(([part, scope]) => {
      const start = Math.max(1, line.indexOf(part));
      const carets = '^'.repeat(line.indexOf(part) + part.length - start);
      return `${'%'.padEnd(start)}${carets} ${scope}.${scopeName.split('.')[1]}`;
    });
  const lines = Object.entries(SAMPLES[scopeName]).flatMap(([line, parts]) => [line, ...assertions(line, parts)]);
  return [`% SYNTAX TEST "${scopeName}"`, ...lines, ''].join('\n');
}

describe('the grammars', () => {
  for (const { scopeName, path: grammar } of toolbox.grammars) {
    it(`give ${scopeName} its scopes`, () => {
      const sample = path.join(folderWith({ sample: syntaxTest(scopeName) }), 'sample');
      const tool = path.join(ROOT, 'node_modules', '.bin', 'vscode-tmgrammar-test');
      const { status, stdout, stderr } = spawnSync(tool, ['-g', grammar, sample], { cwd: ROOT, encoding: 'utf8' });
      assert.equal(status, 0, stdout + stderr);
      assert.match(stdout, /run successfuly|run successfully/);
    });
  }
});
