export { bamToSam } from './bam-to-sam'
export { samToBam } from './sam-to-bam'
export { editBam, piecesEnd } from './edit-bam'
export { mergeMateCigars } from './merge-mate-cigars'
