// Prefers the template with the fewest mismatches, then the one with the best qualities.
const sum = (reads, valueOf) => reads.reduce((total, read) => total + valueOf(read), 0)

export default {
  score: ({ reads }) => [
    -sum(reads, (read) => read.tags.NM ?? 0),
    sum(reads, (read) => read.totalQuality),
  ],
}
