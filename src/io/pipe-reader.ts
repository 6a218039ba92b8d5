import { Socket, type SocketConstructorOpts } from 'node:net'

/** The capacity of a pipe on Linux. */
const PIPE_BYTES = 64 * 1024

interface PendingRead {
  into: Buffer
  filled: number
  isEnough: (count: number) => boolean
  wake: (count: number) => void
}

/**
 * Reads a pipe straight into the caller's buffer. A Readable would allocate and copy a buffer for
 * every read, and awaiting each read would double that cost.
 */
export class PipeReader {
  /**
   * Node asks for the next buffer before it reads. It is given this one if no caller is waiting.
   */
  private readonly fallback = Buffer.allocUnsafeSlow(PIPE_BYTES)
  private unclaimed: Buffer = this.fallback.subarray(0, 0)
  private readonly socket: Socket
  private hasEnded = false
  private failure: Error | undefined
  private waiting: PendingRead | undefined

  constructor(fd: number) {
    const onread = {
      buffer: (): Buffer => this.waiting?.into.subarray(this.waiting.filled) ?? this.fallback,
      callback: (count: number, buffer: Buffer): boolean => this.receive(count, buffer),
    }
    this.socket = new Socket({ fd, writable: false, onread } as SocketConstructorOpts)
    this.socket
      .on('error', (error) => (this.failure = error))
      .on('close', () => {
        this.hasEnded = true
        this.waiting?.wake(this.waiting.filled)
      })
  }

  async read(into: Buffer, isEnough: PendingRead['isEnough']): Promise<number> {
    if (this.unclaimed.length > 0) return this.take(into)
    const count = this.hasEnded
      ? 0
      : await new Promise<number>((wake) => {
          this.waiting = { into, filled: 0, isEnough, wake }
          this.socket.resume()
        })
    if (this.failure) throw this.failure
    return count
  }

  /**
   * Pauses reading, so that another thread can take over the pipe. Returns false if this reader
   * still holds unread bytes, or if the pipe has ended or failed.
   */
  letGo(): boolean {
    this.socket.pause()
    return this.unclaimed.length === 0 && !this.hasEnded && !this.failure
  }

  close(): void {
    // A read that is still waiting must not take this for the end of the input.
    this.failure ??= new Error('it was closed')
    this.socket.destroy()
  }

  /**
   * Handles one read. Returns false, which pauses the socket, if bytes remain that no caller has
   * consumed.
   */
  private receive(count: number, buffer: Buffer): boolean {
    const { waiting } = this
    if (buffer === this.fallback) this.unclaimed = buffer.subarray(0, count)
    if (waiting) {
      waiting.filled += buffer === this.fallback ? this.take(waiting.into) : count
      if (waiting.filled === waiting.into.length || waiting.isEnough(waiting.filled)) {
        this.waiting = undefined
        waiting.wake(waiting.filled)
      }
    }
    return this.unclaimed.length === 0
  }

  private take(into: Buffer): number {
    const count = this.unclaimed.copy(into)
    this.unclaimed = this.unclaimed.subarray(count)
    return count
  }
}
