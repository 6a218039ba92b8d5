// The last step of `npm run build`, after asc has made the kernels and tsc has compiled this.
import { bundle } from './bundle.js'

await bundle()
