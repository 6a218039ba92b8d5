export { piecesEnd } from './edit'
export { listIndexRuns } from './index-runs'
