// Imports point one way, type imports too. Each layer may import only those after it in its list.
const LAYERS = [
  [
    'src/build/',
    'src/cli/',
    'src/[^/]+$',
    'src/library/',
    'src/pipeline/',
    'src/stages/',
    'src/report/',
    'src/plugin/',
    'plugins/(?!compare-ends)',
    'src/phases/',
    'src/run/',
    'src/formats/',
    'src/spill/',
    'src/io/',
    'src/kernels/',
    'src/model/',
    'src/util/',
    // The model and the built-ins share this one rule, which imports nothing.
    'plugins/compare-ends',
  ],
  ['write', 'join', 'group', 'edit', 'read'].map((name) => `src/phases/${name}/`),
  ['parquet/', 'index/', 'cram/', 'ndjson/', 'records/', 'bam/', 'sam/', 'bgzf/', '[^/]+$'].map(
    (name) => `src/formats/${name}`,
  ),
  ['[^/]+$', 'convert/', 'ndjson/', 'parquet/', 'bam/', 'sam/', 'bgzf/', 'common/', 'binding/'].map(
    (name) => `src/kernels/${name}`,
  ),
  ['[^/]+$', '(?!table/)[^/]+/', 'table/'].map((name) => `src/stages/${name}`),
]

const upward = LAYERS.flatMap((layers) =>
  layers.slice(1).map((layer, i) => ({
    name: 'points-upward',
    severity: 'error',
    from: { path: `^${layer}` },
    to: { path: layers.slice(0, i + 1).map((above) => `^${above}`) },
  })),
)

module.exports = {
  forbidden: [
    ...upward,
    { name: 'circle', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'built-in-uses-internals',
      severity: 'error',
      from: { path: '^plugins/' },
      to: { path: '^src/', pathNot: '^src/model/plugin.ts$' },
    },
    { name: 'unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default', 'types'],
    },
  },
}
