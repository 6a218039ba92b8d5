// Serializes a verdict to a spill row, and reads it back.
import type { Verdict } from '../../model/verdict.js'
import type { RowSink, SpillRow } from '../../spill/spill-row.js'

const STRANDS = [undefined, 'A', 'B'] as const

const enum At {
  Traits = 0,
  SetId = 4,
  SetSize = 8,
  Molecule = 16,
  DuplicateOf = 24,
}

const enum Trait {
  Duplicate = 1,
  Optical = 2,
  HasSetId = 4,
  StrandShift = 3,
}

export function writeVerdict(rows: RowSink, major: number, minor: number, verdict: Verdict): void {
  const { setId, duplicateOf } = verdict
  const traits =
    (verdict.isDuplicate ? Trait.Duplicate : 0) |
    (verdict.isOptical ? Trait.Optical : 0) |
    (setId === undefined ? 0 : Trait.HasSetId) |
    (STRANDS.indexOf(verdict.strand) << Trait.StrandShift)
  rows
    .add(major, minor, At.DuplicateOf + duplicateOf.length)
    .setInt(At.Traits, traits)
    .setInt(At.SetId, setId ?? 0)
    .setDouble(At.SetSize, verdict.setSize)
    .setDouble(At.Molecule, verdict.molecule)
    .setText(At.DuplicateOf, duplicateOf)
}

export function readVerdict(row: SpillRow): Verdict {
  const traits = row.int(At.Traits)
  return {
    isDuplicate: (traits & Trait.Duplicate) !== 0,
    isOptical: (traits & Trait.Optical) !== 0,
    setSize: row.double(At.SetSize),
    duplicateOf: row.size > At.DuplicateOf ? row.text(At.DuplicateOf) : '',
    setId: traits & Trait.HasSetId ? row.int(At.SetId) >>> 0 : undefined,
    molecule: row.double(At.Molecule),
    strand: STRANDS[traits >> Trait.StrandShift],
  }
}
