export { compressLines, expandLines } from './compress'
export { samToJson } from './from-sam'
export { scanWire } from './scan'
export { jsonToSam } from './to-sam'
