// Nested dissection (George, 1973): a separator is ordered after the two pieces that it parts, and
// the pieces are parted in turn, by whichever thread is free. Pieces that are not worth parting go
// to minimum degree, which sees the separators around them (Pellegrini, Roman and Amestoy, 2000).
import { Ints, Stack } from "@favard/kernels/assembly/core/arrays";
import { borrow, giveBack } from "@favard/kernels/assembly/team/region";
import {
  FINISHED,
  hasTime,
  idle,
  join,
  lock,
  Member,
  stop,
  TeamJob,
  unlock,
} from "@favard/kernels/assembly/team/team";
import { Level } from "./coarsen";
import { Graph } from "./graph";
import { Quotient } from "./minimum-degree";
import { SEPARATOR, Split, separate, separationBytes } from "./separator";

/** Pieces with no more vertices than this are never parted. */
const SMALLEST = 120;
/** A piece is parted again for each time that its separator is worth this many times one attempt. */
const RETRY_WORTH = 12;
const MAX_TRIES = 6;
/** Below this share of the fair price, any separator will do. */
const TRIFLING: f64 = 0.1;

/** A piece is a range of `order`. */
@unmanaged
class Dissection extends TeamJob {
  /** A piece is parted if the cube of its likely separator is at least this many times its edges. */
  price: f64;
  /** The same for deciding how hard to try. */
  fairPrice: f64;
  graph: Graph;
  /** Pieces with more edges are parted whatever the price, so that threads can share them. */
  mostEdges: i32;
  byFill: bool;
  order: Ints;
  place: Ints;
  /** The pieces that wait: the first vertex, the end and the likely separator of each. */
  waiting: Ints;
  waitingCount: i32;
  unfinished: i32;
  /** For each member, an integer for each vertex. */
  maps: Ints;

  /** The graph that a piece spans. */
  private spanOf(first: i32, end: i32, edges: i32): Level {
    const graph = this.graph;
    const place = this.place;
    const level = Stack.record<Level>();
    const n = end - first;
    const neighbors = Stack.ints(edges + 1);
    level.order = n;
    level.total = 0;
    level.starts = Stack.ints(n + 1);
    level.weights = Stack.ints(n);
    level.neighbors = neighbors;
    level.strengths = Ints.at(0);
    let size = 0;
    for (let i = 0; i < n; i++) {
      const v = this.order[first + i];
      level.starts[i] = size;
      level.weights[i] = graph.weights[v];
      level.total += graph.weights[v];
      for (let k = graph.starts[v], last = graph.starts[v + 1]; k < last; k++) {
        const u = place[graph.neighbors[k]] - first;
        neighbors[size] = u;
        size += i32(u32(u) < u32(n));
      }
    }
    level.starts[n] = size;
    return level;
  }

  /** Puts vertex number `sequence[k]` of a piece in its place `k`. */
  private rearrange(first: i32, end: i32, sequence: Ints): void {
    for (let k = 0; k < end - first; k++) sequence[k] = this.order[first + sequence[k]];
    for (let k = first; k < end; k++) {
      this.order[k] = sequence[k - first];
      this.place[sequence[k - first]] = k;
    }
  }

  push(first: i32, end: i32, separator: i32): void {
    lock();
    const piece = this.waiting.from(3 * this.waitingCount++);
    piece[0] = first;
    piece[1] = end;
    piece[2] = separator;
    this.unfinished++;
    unlock();
  }

  /** Parts a piece. False if it has no separator that leaves two real pieces. */
  private part(first: i32, end: i32, edges: i32, tries: i32): bool {
    const n = end - first;
    const bytes = separationBytes(n, edges) + 4 * f64(edges) + 16 * f64(n);
    const block = borrow(bytes);
    if (block === 0) return true;
    Stack.reset(block);
    const level = this.spanOf(first, end, edges);
    const split = Split.create(n);
    separate(level, split, first, tries, n / 12, block + usize(bytes));
    const weights = split.weights;
    const isParted = min(weights[0], weights[1]) > max(level.total / 16, weights[SEPARATOR] / 2);
    if (isParted) {
      const sequence = Stack.ints(n);
      const ends = Stack.ints(3);
      for (let side = 0, size = 0; side <= SEPARATOR; side++) {
        for (let i = 0; i < n; i++) if (split.sides[i] === side) sequence[size++] = i;
        ends[side] = first + size;
      }
      this.rearrange(first, end, sequence);
      // The next separators of a mesh are a little smaller. Between components there is none to go by.
      const next =
        weights[SEPARATOR] === 0 ? this.graph.width : weights[SEPARATOR] - weights[SEPARATOR] / 4;
      this.push(first, ends[0], min(next, weights[0] / 4));
      this.push(ends[0], ends[1], min(next, weights[1] / 4));
    }
    giveBack(block);
    return isParted;
  }

  /** Parts a piece between two levels of the search that numbered it, if that cuts at most `most` unknowns. */
  private partByLevels(first: i32, end: i32, most: i32): bool {
    const graph = this.graph;
    const half = (end - first) >> 1;
    const middle = first + half;
    let stop = middle;
    for (let i = first; i < middle; i++) {
      for (
        let k = graph.starts[this.order[i]], last = graph.starts[this.order[i] + 1];
        k < last;
        k++
      ) {
        const place = this.place[graph.neighbors[k]];
        stop = max(stop, select(place + 1, 0, place < end));
      }
    }
    let weight = 0;
    for (let i = middle; i < stop; i++) weight += graph.weights[this.order[i]];
    if (weight > most || stop - middle > half / 2) return false;
    const sequence = Ints.at(borrow(4 * f64(end - first)));
    if (changetype<usize>(sequence) === 0) return true;
    const rest = half + end - stop;
    for (let k = 0; k < end - first; k++)
      sequence[k] = k < half ? k : k < rest ? k + stop - middle : k - rest + half;
    this.rearrange(first, end, sequence);
    giveBack(changetype<usize>(sequence));
    this.push(first, middle, max(weight, most / 2));
    this.push(middle, first + rest, max(weight, most / 2));
    return true;
  }

  /** Numbers the separator vertices around a piece from `n` on, and counts their edges into it. */
  private findHalo(first: i32, end: i32, map: Ints, halo: Ints, counts: Ints): i32 {
    const graph = this.graph;
    const ordinary = graph.order - graph.hubs;
    let size = 0;
    for (let i = first; i < end && end - first < ordinary; i++) {
      for (
        let k = graph.starts[this.order[i]], last = graph.starts[this.order[i] + 1];
        k < last;
        k++
      ) {
        const u = graph.neighbors[k];
        if (u32(this.place[u] - first) < u32(end - first) || u >= ordinary) continue;
        if (u32(map[u]) >= u32(size) || halo[map[u]] !== u) {
          map[u] = size;
          halo[size] = u;
          counts[size++] = 0;
        }
        counts[map[u]] += 1;
      }
    }
    return size;
  }

  /** Writes the list of vertex `i` of a piece, and enters it in those of the halo. */
  private link(quotient: Quotient, first: i32, i: i32, map: Ints): void {
    const graph = this.graph;
    const v = this.order[first + i];
    const pool = quotient.pool;
    let used = quotient.used;
    let degree = 0;
    for (let k = graph.starts[v], last = graph.starts[v + 1]; k < last; k++) {
      const u = graph.neighbors[k];
      let node = this.place[u] - first;
      if (u32(node) >= u32(quotient.free)) {
        if (u >= graph.order - graph.hubs) continue;
        node = quotient.free + map[u];
        pool[quotient.start[node] + quotient.length[node]] = i;
        quotient.length[node] += 1;
      }
      pool[used++] = node;
      degree += graph.weights[u];
    }
    quotient.start[i] = quotient.used;
    quotient.length[i] = used - quotient.used;
    quotient.weight[i] = graph.weights[v];
    quotient.degree[i] = degree;
    quotient.used = used;
  }

  private orderByDegree(first: i32, end: i32, edges: i32, map: Ints): void {
    const n = end - first;
    const most = min(edges, this.graph.order - n);
    const lists = borrow(8 * f64(most) + 4 * f64(n));
    if (lists === 0) return;
    const halo = Ints.at(lists);
    const counts = halo.from(most);
    const size = this.findHalo(first, end, map, halo, counts);
    let entries = edges;
    for (let h = 0; h < size; h++) entries += counts[h];
    const block = borrow(Quotient.bytesFor(n + size, entries));
    if (block === 0) return;
    Stack.reset(block);
    const quotient = Quotient.create(n + size, entries);
    quotient.free = n;
    quotient.used = 0;
    quotient.byFill = this.byFill !== 0;
    for (let h = 0; h < size; h++) {
      quotient.start[n + h] = quotient.used;
      quotient.length[n + h] = 0;
      quotient.weight[n + h] = this.graph.weights[halo[h]];
      quotient.used += counts[h];
    }
    for (let i = 0; i < n; i++) this.link(quotient, first, i, map);
    quotient.run(counts.from(most));
    if (quotient.placed === n) this.rearrange(first, end, counts.from(most));
    giveBack(block);
    giveBack(lists);
  }

  process(first: i32, end: i32, separator: f64, map: Ints): void {
    let edges = 0;
    for (let i = first; i < end; i++)
      edges += this.graph.starts[this.order[i] + 1] - this.graph.starts[this.order[i]];
    const worth = (separator * separator * separator) / f64(edges + 1);
    const tries = i32(min<f64>(1 + worth / (RETRY_WORTH * this.fairPrice), MAX_TRIES));
    const isWanted = end - first > SMALLEST && (worth >= this.price || edges > this.mostEdges);
    const isTrifling = this.price > 0 && worth < TRIFLING * this.fairPrice;
    if (isWanted && isTrifling && this.partByLevels(first, end, 2 * i32(separator))) return;
    if (!isWanted || !this.part(first, end, edges, tries))
      this.orderByDegree(first, end, edges, map);
  }
}

/** Orders a graph, whose vertices are in their own order and wait as one piece. */
export function dissect(job: Dissection, member: usize, _end: usize, _sums: usize): void {
  join(job, member);
  const map = job.maps.from(i32(member) * job.graph.order);
  for (let spins = 0; Member.isRunning(); spins = idle(spins)) {
    if (atomic.load<i32>(changetype<usize>(job), offsetof<Dissection>("waitingCount")) === 0)
      continue;
    lock();
    const isFound = job.waitingCount > 0;
    job.waitingCount -= i32(isFound);
    const piece = job.waiting.from(3 * job.waitingCount);
    const first = piece[0];
    const end = piece[1];
    const separator = piece[2];
    unlock();
    if (!isFound || !hasTime()) continue;
    job.process(first, end, f64(separator), map);
    lock();
    if (--job.unfinished === 0) stop(FINISHED);
    unlock();
    spins = 0;
  }
}
