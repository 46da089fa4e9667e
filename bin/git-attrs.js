#!/usr/bin/env node
require('../dist/launch.js').launch('git-attrs', ['explain', 'ls', 'diff', 'lint', 'batch', 'pre-receive']);
