import { Fault, KernelReport } from '../binding/abi'

const REPORT = memory.data(KernelReport.Bytes, 4)

export function reportAddress(): usize {
  return REPORT
}

export function report(field: KernelReport, value: usize): void {
  store<u32>(REPORT + field, <u32>value)
}

export function clearFault(): void {
  report(KernelReport.Fault, Fault.None)
}

/** Records a fault and its address. Returns 0, which no kernel returns as an address. */
export function fail(fault: Fault, at: usize): usize {
  report(KernelReport.Fault, fault)
  report(KernelReport.FaultAt, at)
  return 0
}
