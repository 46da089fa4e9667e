#!/usr/bin/env node
// Checked here, since an older Node may fail to parse the rest.
if (Number.parseInt(process.versions.node, 10) < 20) {
  console.error('fatal: check-attr needs Node 20 or later, but %s is %s', process.execPath, process.versions.node);
  process.exit(128);
}
require('../dist/launch.js').launch('check-attr');
