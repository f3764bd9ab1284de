// A team's memory. Results grow from the low end of one region, and work space is borrowed from the
// high end. When the two meet, the task stops, and the address returned is 0.
import {
  FREE_LISTS,
  lock,
  MEMBER_BYTES,
  Member,
  OUT_OF_MEMORY,
  SMALL_BLOCKS,
  stop,
  Team,
  unlock,
} from "./team";

/** Blocks up to this size are rounded up to a power of two, and reused by the thread that frees them. */
const SMALL: usize = 1 << 15;
/** The slot, among the free lists, of the bytes used of the member's own small blocks. */
const CARVED: usize = FREE_LISTS + 64;

/** A free range. They are listed by ascending address. */
@unmanaged
class Gap {
  next: usize;
  bytes: usize;
}

/** The address of `bytes` bytes that outlive the task. */
export function keep(bytes: f64): usize {
  const team = Member.team();
  let address: usize = 0;
  lock();
  if (bytes + 16 <= f64(team.high - team.low)) {
    address = team.low;
    team.low += (usize(bytes) + 15) & ~15;
  } else stop(OUT_OF_MEMORY);
  unlock();
  return address;
}

function borrowLarge(bytes: usize): usize {
  const team = Member.team();
  let address: usize = 0;
  let best: usize = 0;
  lock();
  let link = changetype<usize>(team) + offsetof<Team>("gaps");
  for (; load<usize>(link) !== 0; link = load<usize>(link)) {
    if (changetype<Gap>(load<usize>(link)).bytes >= bytes) best = link;
  }
  if (best !== 0) {
    const gap = changetype<Gap>(load<usize>(best));
    gap.bytes -= bytes;
    address = changetype<usize>(gap) + gap.bytes;
    if (gap.bytes === 0) store<usize>(best, gap.next);
  } else if (bytes <= team.high - team.low) {
    team.high -= bytes;
    address = team.high;
  } else stop(OUT_OF_MEMORY);
  unlock();
  return address;
}

function giveBackLarge(address: usize, bytes: usize): void {
  const team = Member.team();
  const head = changetype<usize>(team) + offsetof<Team>("gaps");
  lock();
  let link = head;
  while (load<usize>(link) !== 0 && load<usize>(link) < address) link = load<usize>(link);
  const gap = changetype<Gap>(address);
  gap.next = load<usize>(link);
  gap.bytes = bytes;
  if (gap.next === address + bytes) {
    gap.bytes += changetype<Gap>(gap.next).bytes;
    gap.next = changetype<Gap>(gap.next).next;
  }
  const before = changetype<Gap>(link);
  if (address === team.high) {
    team.high += gap.bytes;
    team.gaps = gap.next;
  } else if (link !== head && link + before.bytes === address) {
    before.bytes += gap.bytes;
    before.next = gap.next;
  } else store<usize>(link, address);
  unlock();
}

function freeListOf(size: usize): usize {
  return Member.memory() + FREE_LISTS + 4 * ctz(size);
}

/** The address of `bytes` bytes of work space, with arbitrary contents. */
export function borrow(bytes: f64): usize {
  if (bytes > 4e9) {
    stop(OUT_OF_MEMORY);
    return 0;
  }
  // A block's size stands just before it.
  let size = (usize(bytes) + 127) & ~63;
  let block: usize = 0;
  if (size <= SMALL) {
    size = 1 << (32 - clz(size - 1));
    const carved = load<usize>(Member.memory(), CARVED);
    block = load<usize>(freeListOf(size));
    if (block !== 0) store<usize>(freeListOf(size), load<usize>(block));
    else if (SMALL_BLOCKS + carved + size <= MEMBER_BYTES) {
      block = Member.memory() + SMALL_BLOCKS + carved;
      store<usize>(Member.memory(), carved + size, CARVED);
    }
  }
  if (block === 0) block = borrowLarge(size);
  if (block === 0) return 0;
  store<usize>(block, size, 60);
  return block + 64;
}

/** Returns what `borrow` gave to any member. The address 0 is passed over. */
export function giveBack(address: usize): void {
  if (address === 0) return;
  const block = address - 64;
  const size = load<usize>(block, 60);
  // A write past the block before this one would have spoilt its size.
  assert(size >= 64 && (size & 63) === 0);
  if (size > SMALL) giveBackLarge(block, size);
  else {
    store<usize>(block, load<usize>(freeListOf(size)));
    store<usize>(freeListOf(size), block);
  }
}
