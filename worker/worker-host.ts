import { hostname } from 'node:os';
import { availableCores } from '../solvers/cores.js';
import { DEFAULT_POOL } from '../sweep/solver-entry.js';
import { hasLiveWorker } from '../store/workers.js';
import { homeFolder } from '../infra/home.js';
import { despiteOutages } from '../infra/outages.js';
import { openPollers, type Pollers } from './pollers.js';
import { rememberedPort } from '../infra/ports.js';
import type { Services } from '../infra/services.js';
import { clearDeadWorkers, startWorker, type RunningWorker, type WorkerOptions } from './worker.js';

export const coreCount = (): number => availableCores().length;

export interface PageOptions {
  readonly host?: string;
  readonly port?: number;
  readonly allowedHosts?: string[];
}

/** What one long-lived command adds to a stack: workflows, and as it asks, a worker and the live page. */
export class WorkerHost {
  private worker?: RunningWorker;
  private closePage?: () => Promise<void>;

  private constructor(
    private readonly services: Services,
    private readonly pollers: Pollers,
    private readonly warn: WorkerOptions['warn'],
  ) {}

  static async open(services: Services, warn: WorkerOptions['warn']): Promise<WorkerHost> {
    const pollers = await openPollers(services, warn);
    // Behind a join file, `up` runs the workflows, and the node keeps its cores for solving.
    if (services.endpoints.source !== 'joined') pollers.serveWorkflows();
    return new WorkerHost(services, pollers, warn);
  }

  async addWorker(options: Omit<WorkerOptions, 'warn'>): Promise<RunningWorker> {
    return (this.worker = await startWorker(this.services, this.pollers, { ...options, warn: this.warn }));
  }

  /** Without a count of slots it fills the cores, unless another command already does: two runs on a core spoil both. */
  async ensureDefaultWorker(slots: number | undefined): Promise<void> {
    if (this.worker || slots === 0) return;
    const isServed = async (): Promise<boolean> => {
      await clearDeadWorkers(this.services);
      return hasLiveWorker(this.services.database, hostname(), DEFAULT_POOL);
    };
    if (slots === undefined && (await despiteOutages('reach Postgres', isServed))) return;
    await this.addWorker({ pool: DEFAULT_POOL, slots: slots ?? coreCount() });
  }

  /** Gives its address, which stays the same from one start to the next where it can. */
  async servePage(options: PageOptions = {}): Promise<string> {
    const { startDashboard } = await import('../dashboards/web/server.js');
    const isEmbedded = this.services.endpoints.source === 'embedded';
    const port =
      options.port ?? (isEmbedded ? await rememberedPort(homeFolder(), 'page', options.host) : undefined);
    const page = await startDashboard(this.services, { ...options, port });
    this.closePage = () => page.close();
    return page.url;
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.closePage?.(), this.worker?.stop()]);
    await this.pollers.close();
  }
}
