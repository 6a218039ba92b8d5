import { Fault, Report } from '../binding/abi'

const REPORT = memory.data(Report.Bytes, 4)

export function reportAddress(): usize {
  return REPORT
}

export function report(field: Report, value: usize): void {
  store<u32>(REPORT + field, <u32>value)
}

export function clearFault(): void {
  report(Report.Fault, Fault.None)
}

/** Records a fault and its address. Returns 0, which no kernel returns as an address. */
export function fail(fault: Fault, at: usize): usize {
  report(Report.Fault, fault)
  report(Report.FaultAt, at)
  return 0
}
