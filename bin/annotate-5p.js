#!/usr/bin/env node
require('../dist/bundle/cli.cjs').main('annotate-5p')
