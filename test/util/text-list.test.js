import t from 'tap'
import { TextList } from '../../dist/src/util/text-list.js'

t.test('a list gives back what it was given, however far it grows', async (t) => {
  const letters = ['', 'a', 'é', '\uef80', '🧬', '\0', '\ufeff']
  const texts = Array.from({ length: 1000 }, (_, i) => letters[i % letters.length].repeat(i % 50))
  const list = new TextList(texts)
  t.equal(list.length, texts.length)
  t.strictSame([...list], texts)
  t.strictSame([...new TextList()], [])
})
