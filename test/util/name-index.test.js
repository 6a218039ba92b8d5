import t from 'tap'
import { NameIndex } from '../../dist/src/util/name-index.js'

t.test('a name is found where a search from the start finds it', async (t) => {
  for (const count of [0, 1, 2, 17, 3000]) {
    const names = Array.from({ length: count }, (_, i) => `chr${(i * i) % 1999}`)
    const index = new NameIndex(count, (place) => names[place])
    const wanted = ['', 'chr', 'chrX', ...names.flatMap((name) => [name, name, `${name}0`])]
    t.strictSame(
      wanted.map((name) => index.indexOf(name)),
      wanted.map((name) => names.indexOf(name)),
      `${count} names`,
    )
    const repeat = names.findIndex((name, place) => names.indexOf(name) < place)
    t.equal(index.firstRepeat ?? -1, repeat)
  }
})
