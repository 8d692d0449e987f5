export interface Page<T> {
  items: T[];
  next: string | null;
}

export type PageReader<T> = (cursor?: string) => Promise<Page<T>>;

export const pageSize = 1000;

/** Walks a list to its end. */
export async function eachPage<T>(read: PageReader<T>, take: (items: T[]) => void): Promise<void> {
  for (let cursor: string | undefined; ;) {
    const page = await read(cursor);
    take(page.items);
    if (page.next === null) return;
    cursor = page.next;
  }
}

export async function readAll<T>(read: PageReader<T>): Promise<T[]> {
  const all: T[] = [];
  await eachPage(read, (items) => all.push(...items));
  return all;
}

/** Proxies commonly refuse an address past 8 kB. */
const longestQuery = 6000;

/** Divides ids among as few requests as will take them, each as a parameter such as "link=ID&". A batch never fills more than a page. */
export function batchesOf(ids: Iterable<string>): string[][] {
  const batches: string[][] = [];
  let room = 0;
  for (const id of ids) {
    const length = encodeURIComponent(id).length + "link=&".length;
    if (length > room || batches.at(-1)?.length === pageSize) {
      batches.push([]);
      room = longestQuery;
    }
    batches.at(-1)?.push(id);
    room -= length;
  }
  return batches;
}

/** A browser has six connections to a server: these leave one for the event stream and one for the user. */
const parallelRequests = 4;

export async function inParallel<T>(items: Iterable<T>, work: (item: T) => Promise<void>): Promise<void> {
  const queue = [...items].values();
  const worker = async () => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: parallelRequests }, worker));
}
