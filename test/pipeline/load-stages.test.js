import t from 'tap'
import { tagRecords } from '../../dist/src/model/step.js'
import { loadStages } from '../../dist/src/pipeline/load-stages.js'
import { samParse } from '../../dist/src/stages/sam-parse.js'
import { samWrite } from '../../dist/src/stages/sam-write.js'

t.test('a step is refused in a stage that would never run it', async (t) => {
  for (const stage of [samParse, samWrite]) {
    const loaded = await loadStages([{ ...stage, steps: () => [tagRecords(() => ({}))] }], {})
    await t.rejects(loaded.listSteps({}), new RegExp(`${stage.name} cannot have steps`))
  }
})
