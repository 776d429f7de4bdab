/** Runs jobs side by side, in the order of their coming. */
export class Workers {
  readonly count: number
  #free: number
  readonly #waiting: { needs: number; start(): void }[] = []

  constructor(count: number) {
    this.count = this.#free = count
  }

  /** With `alone`, no other job runs meanwhile. */
  async run<Result>(job: () => Promise<Result>, { alone = false } = {}): Promise<Result> {
    const needs = alone ? this.count : 1
    await new Promise<void>((start) => {
      this.#waiting.push({ needs, start })
      this.#startNext()
    })
    try {
      return await job()
    } finally {
      this.#free += needs
      this.#startNext()
    }
  }

  #startNext(): void {
    while (this.#waiting.length > 0 && this.#waiting[0]!.needs <= this.#free) {
      const { needs, start } = this.#waiting.shift()!
      this.#free -= needs
      start()
    }
  }
}
