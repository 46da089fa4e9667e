#!/usr/bin/env node
require('../dist/check-attr.js').main();
