// VS Code calls `run` in its extension host.
const { writeFileSync } = require('node:fs');

exports.run = async () => {
  require('tsx/cjs');
  const { totals, grep } = JSON.parse(process.env.JVM_DEBUG_SUITE);
  writeFileSync(totals, JSON.stringify(await require('../support/mocha').runMocha(__dirname, grep)));
};
