#!/usr/bin/env node
require('../dist/bundle/cli.cjs').main('sam-dedup')
