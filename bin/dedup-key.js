#!/usr/bin/env node
require('../dist/src/cli/launch.cjs')('dedup-key')
