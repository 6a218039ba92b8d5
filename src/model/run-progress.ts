/** What the library's `onProgress` is given. */
export interface RunProgress {
  /** 1 while the input is read and the survivors are chosen, and 2 while records are written. */
  pass: 1 | 2
  /** What is being done, in the words of the terminal's progress line. */
  task: string
  /** How much of the task is done, from 0 to 1. It is undefined while its size is unknown. */
  share: number | undefined
  /** The records that the task has been through, where it counts them. */
  records: number | undefined
}
