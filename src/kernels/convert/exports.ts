export { bamToSam } from './bam-to-sam'
export { samToBam } from './sam-to-bam'
