// The options of the library's functions, as the table of stages gives them. These types depend on
// our internal types, and so on those of zod and Node. The build therefore expands them into
// self-contained declarations for users.
import type { PIPELINE_OPTIONS } from '../pipeline/index.js'
import type { annotate5p } from '../stages/annotate-5p.js'
import type { dedupKey } from '../stages/dedup-key.js'
import type { pairGroup } from '../stages/pair-group.js'
import type { pickBest } from '../stages/pick-best.js'
import type { samParse } from '../stages/sam-parse.js'
import type { samWrite } from '../stages/sam-write.js'
import type { Given, Options } from '../stages/table/option.js'
import type { LIBRARY_OPTIONS } from '../stages/table/shared-options.js'

type OptionsOf<Definition extends { options: Options }> = Given<
  Definition['options'] & typeof LIBRARY_OPTIONS
>

export type DedupOptions = Given<typeof PIPELINE_OPTIONS>
export type SamParseOptions = OptionsOf<typeof samParse>
export type Annotate5pOptions = OptionsOf<typeof annotate5p>
export type PairGroupOptions = OptionsOf<typeof pairGroup>
export type DedupKeyOptions = OptionsOf<typeof dedupKey>
export type PickBestOptions = OptionsOf<typeof pickBest>
export type SamWriteOptions = OptionsOf<typeof samWrite>
