#!/usr/bin/env node
require('../dist/src/cli/launch.cjs')('annotate-5p')
