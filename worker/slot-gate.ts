/** A readers-writer lock: runs share a worker, except one that must have it alone. They enter in order of arrival. */
export class SlotGate {
  private sharing = 0;
  private taken = false;
  private readonly waiting: { alone: boolean; admit: () => void }[] = [];

  async enter<T>(alone: boolean, work: () => Promise<T>): Promise<T> {
    await new Promise<void>((admit) => {
      this.waiting.push({ alone, admit });
      this.admitNext();
    });
    try {
      return await work();
    } finally {
      this.sharing--;
      this.taken = false;
      this.admitNext();
    }
  }

  private admitNext(): void {
    for (
      let next = this.waiting[0];
      next && !this.taken && !(next.alone && this.sharing > 0);
      next = this.waiting[0]
    ) {
      this.waiting.shift();
      this.sharing++;
      this.taken = next.alone;
      next.admit();
    }
  }
}
