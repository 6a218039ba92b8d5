/** The formats that sam-write writes. Each name is its extension too. */
export const FORMATS = ['sam', 'bam', 'cram', 'parquet'] as const
