/** A seeded generator of numbers in [0, 1), with the usual conveniences. */
export function seededRandom(seed) {
  let state = scramble(seed)
  const random = () => scramble((state = (state + 0x9e3779b9) | 0)) / 2 ** 32
  random.below = (limit) => Math.floor(random() * limit)
  random.pick = (items) => items[random.below(items.length)]
  random.shuffled = (items) => {
    const result = [...items]
    for (let i = result.length - 1; i > 0; i--) {
      const j = random.below(i + 1)
      ;[result[i], result[j]] = [result[j], result[i]]
    }
    return result
  }
  random.bytes = (length) => Buffer.alloc(length).map(() => random.below(256))
  return random
}

function scramble(word) {
  word = Math.imul(word ^ (word >>> 16), 0x21f0aaad)
  word = Math.imul(word ^ (word >>> 15), 0x735a2d97)
  return (word ^ (word >>> 15)) >>> 0
}
