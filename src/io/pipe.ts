import { Socket, type SocketConstructorOpts } from 'node:net'

/** What a pipe holds on Linux. */
const PIPE_BYTES = 64 * 1024

/**
 * Reads a pipe through one buffer. As a stream it would allocate for every read, which took a tenth
 * of the time of a chain.
 */
export class PipeReader {
  private readonly buffer = Buffer.allocUnsafeSlow(PIPE_BYTES)
  private readonly socket: Socket
  private start = 0
  private end = 0
  private hasEnded = false
  private failure: Error | undefined
  private waiting: { into: Buffer; wake: (count: number) => void } | undefined

  constructor(fd: number) {
    const onread = {
      buffer: this.buffer,
      callback: (count: number): boolean => this.receive(count),
    }
    this.socket = new Socket({ fd, writable: false, onread } as SocketConstructorOpts)
    this.socket
      .on('error', (error) => (this.failure = error))
      .on('close', () => {
        this.hasEnded = true
        this.waiting?.wake(0)
      })
  }

  async read(into: Buffer): Promise<number> {
    if (this.start < this.end) return this.take(into)
    const count = this.hasEnded
      ? 0
      : await new Promise<number>((wake) => {
          this.waiting = { into, wake }
          this.socket.resume()
        })
    if (this.failure) throw this.failure
    return count
  }

  close(): void {
    this.socket.destroy()
  }

  /** Returns false, which pauses the socket, while the buffer holds bytes that nobody has taken. */
  private receive(count: number): boolean {
    const { waiting } = this
    this.waiting = undefined
    this.start = 0
    this.end = count
    waiting?.wake(this.take(waiting.into))
    return this.start === this.end
  }

  private take(into: Buffer): number {
    const count = this.buffer.copy(into, 0, this.start, this.end)
    this.start += count
    return count
  }
}
