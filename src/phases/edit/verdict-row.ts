// Serializes a verdict to a spill row, and reads it back.
import { UMI_STRANDS } from '../../model/lines.js'
import type { Verdict } from '../../model/verdict.js'
import type { RowSink, SpillRow } from '../../spill/spill-row.js'

const enum VerdictField {
  Traits = 0,
  SetId = 4,
  SetSize = 8,
  Molecule = 16,
  DuplicateOf = 24,
}

const enum VerdictTrait {
  Duplicate = 1,
  Optical = 2,
  HasSetId = 4,
  Omitted = 8,
  StrandShift = 4,
}

export function writeVerdict(rows: RowSink, major: number, minor: number, verdict: Verdict): void {
  const { setId, duplicateOf } = verdict
  const traits =
    (verdict.isDuplicate ? VerdictTrait.Duplicate : 0) |
    (verdict.isOptical ? VerdictTrait.Optical : 0) |
    (verdict.isOmitted ? VerdictTrait.Omitted : 0) |
    (setId === undefined ? 0 : VerdictTrait.HasSetId) |
    (UMI_STRANDS.indexOf(verdict.strand) << VerdictTrait.StrandShift)
  rows
    .add(major, minor, VerdictField.DuplicateOf + duplicateOf.length)
    .setInt(VerdictField.Traits, traits)
    .setInt(VerdictField.SetId, setId ?? 0)
    .setDouble(VerdictField.SetSize, verdict.setSize)
    .setDouble(VerdictField.Molecule, verdict.molecule)
    .setText(VerdictField.DuplicateOf, duplicateOf)
}

export function readVerdict(row: SpillRow): Verdict {
  const traits = row.int(VerdictField.Traits)
  return {
    isDuplicate: (traits & VerdictTrait.Duplicate) !== 0,
    isOptical: (traits & VerdictTrait.Optical) !== 0,
    isOmitted: (traits & VerdictTrait.Omitted) !== 0,
    setSize: row.double(VerdictField.SetSize),
    duplicateOf: row.size > VerdictField.DuplicateOf ? row.text(VerdictField.DuplicateOf) : '',
    setId: traits & VerdictTrait.HasSetId ? row.int(VerdictField.SetId) >>> 0 : undefined,
    molecule: row.double(VerdictField.Molecule),
    strand: UMI_STRANDS[traits >> VerdictTrait.StrandShift],
  }
}
