// The rules of an ATAC-seq library: no chrM, MAPQ 30 or more, and the size of its set on each record.
// A filter sees only primary, mapped records, so run it with -F 0x904, which leaves out the others.
export default {
  pure: true,
  filter: ({ reads }) => reads.every(({ rname, mapq }) => rname !== 'chrM' && mapq >= 30),
  tags({ rname, setSize }, options, context) {
    if (rname === 'chrM') context.warn('some records on chrM remain. Add -F 0x904.')
    return { ZS: setSize }
  },
}
