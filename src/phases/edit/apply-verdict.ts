import type { Edit } from '../../model/edit.js'
import type { Verdict } from '../../model/verdict.js'
import { FlagRule } from '../../run/steps.js'

/** What a template's verdict does to one of its records, given the record's FlagRule bits. */
export function editForVerdict(
  { isDuplicate, isOptical, isOmitted }: Pick<Verdict, 'isDuplicate' | 'isOptical' | 'isOmitted'>,
  rules: number,
  mark: boolean,
): Required<Pick<Edit, 'duplicate' | 'omit'>> {
  const duplicate = isDuplicate && !(rules & FlagRule.Exempt)
  const ifDuplicate = isOptical ? FlagRule.OmittedIfOptical : FlagRule.OmittedIfDuplicate
  const isRuledOut = (rules & (duplicate ? ifDuplicate : FlagRule.OmittedIfKept)) !== 0
  return { duplicate, omit: isOmitted || isRuledOut || (duplicate && !mark) }
}
