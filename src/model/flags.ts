/** The bits of FLAG (SAM specification, 1.4). The kernels read this file too. */
export const enum Flag {
  Paired = 0x1,
  Unmapped = 0x4,
  MateUnmapped = 0x8,
  Reverse = 0x10,
  First = 0x40,
  Last = 0x80,
  Secondary = 0x100,
  FailedQc = 0x200,
  Duplicate = 0x400,
  Supplementary = 0x800,
}
