// The last step of `npm run build`, after asc has made the kernels and tsc has compiled this.
import { bundle } from './bundle.js'
import { buildManual } from './manual.js'

buildManual()
await bundle()
