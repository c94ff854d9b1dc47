// Loaded into the adapter with --require. Appends each path that it hands to the file system to the file FILE_SPY_LOG.
const fs = require('node:fs');
const path = require('node:path');

const log = fs.openSync(process.env.FILE_SPY_LOG, 'a');
const names = [
  'access',
  'createReadStream',
  'exists',
  'lstat',
  'open',
  'opendir',
  'readdir',
  'readFile',
  'realpath',
  'stat',
];
for (const api of [fs, fs.promises]) {
  for (const name of names.flatMap((each) => [each, `${each}Sync`]).filter((each) => api[each])) {
    api[name] = new Proxy(api[name], {
      apply(original, self, args) {
        if (typeof args[0] === 'string') fs.writeSync(log, `${JSON.stringify(path.resolve(args[0]))}\n`);
        return Reflect.apply(original, self, args);
      },
    });
  }
}
