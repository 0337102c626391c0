// A bare-metal stand-in for sDDF's echo server on QEMU's virt machine: virtio-net, UDP and TCP echo, the utilisation
// port, and a console in the real format. Its "PDs" are stages of one loop, timed by the cycle counter.
//   -DEXTRA=N    N more instructions for each packet in net_virt_rx
//   -DWITH_PDS   the stages are real PDs: see kernel.h
//   -DSLOT=N     the NIC's virtio slot
//   -DPORT=N     no echo: it answers UDP on this port alone, with two short datagrams, and prints no address
//   -DIDLE_WORK  the timer works every millisecond
//   -DFAULT=N    1 never prints, 2 crashes, 3 prints no counters, 4 drops every 100th datagram
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned u32;
typedef unsigned long u64;

#ifndef EXTRA
#define EXTRA 0
#endif
#ifndef FAULT
#define FAULT 0
#endif
#ifndef SLOT
#define SLOT 0
#endif
#define TEXT(x) #x
#define NOPS(n) asm volatile(".rept " TEXT(n) "\nnop\n.endr")
#define REGISTER(offset) (*(volatile u32 *)(0xa000000ul + SLOT * 0x200 + (offset)))
#define BARRIER asm volatile("dmb sy" ::: "memory")

enum { DRIVER, VIRT_TX, VIRT_RX, CLIENT, COPIER, TIMER, PDS };
static const char *const NAMES[] = {"ethernet_driver", "net_virt_tx", "net_virt_rx", "client0", "client0_net_copier", "timer_driver"};
enum { SLOTS = 256, NET_HEADER = 12, ENTRY_INSTRUCTIONS = 400, FIN = 1, SYN = 2, RST = 4, PSH = 8, ACK = 16 };

static u64 spent[PDS], wakeups[PDS], started;
static const u8 MAC[] = {0x52, 0x54, 1, 0, 0, 9}, ADDRESS[] = {10, 0, 2, 16};

static struct queue {
  struct { u64 address; u32 length; u16 flags, next; } descriptors[SLOTS];
  struct { u16 flags; volatile u16 index; u16 ring[SLOTS]; } available __attribute__((aligned(16)));
  volatile struct { u16 flags, index; struct { u32 id, length; } ring[SLOTS]; } used __attribute__((aligned(16)));
  u8 buffers[SLOTS][2048];
} queues[2] __attribute__((aligned(4096)));

__attribute__((naked, section(".text.start"))) void start(void) { asm("mov x0, #0x71000000\nmov sp, x0\nb main"); }

static u64 now(void) {
  u64 count;
  asm volatile("mrs %0, pmccntr_el0" : "=r"(count)::"memory");
  return count;
}

static void copy(u8 *to, const void *from, u32 length) { for (u32 i = 0; i < length; i++) to[i] = ((const u8 *)from)[i]; }
static u32 get(const u8 *at, int bytes) { u32 value = 0; while (bytes--) value = value << 8 | *at++; return value; }
static void put(u8 *at, int bytes, u32 value) { while (bytes--) at[bytes] = value, value >>= 8; }

#ifdef WITH_PDS
#include "kernel.h"
#define WAKE(pd) run(pd, 0)
#define IN(pd, work) do { run(pd, 1); if (pd == CLIENT) { work; } } while (0)
#else
#define WAKE(pd) IN(pd, NOPS(500))
#define IN(pd, work) do { u64 from = now(); work; spent[pd] += now() - from; } while (0)
#endif

static void print(const char *text) {
  for (; *text; text++) {
    if (*text == '\n') *(volatile u8 *)0x9000000 = '\r';
    *(volatile u8 *)0x9000000 = *text;
  }
}

static void field(const char *label, u64 value, const char *end) {
  char digits[24], *at = digits + 23;
  *at = 0;
  do *--at = '0' + value % 10; while (value /= 10);
  print(label), print(at), print(end);
}

static void counters(u64 user, u64 entries) {
  field("{\nKernelUtilisation: ", entries * ENTRY_INSTRUCTIONS, "\n");
  field("KernelEntries: ", entries, "\n");
  field("NumberSchedules: ", entries, "\n");
  field("TotalUtilisation: ", user + entries * ENTRY_INSTRUCTIONS, "\n}\n");
}

static void report(void) {
  u64 elapsed = now() - started;
  print("\033[32mclient0 measurement finished \n\033[0m");
  if (FAULT == 3) return;
  print("BENCHMARK: begin output\n---\n{CORE 0: \n}\nTotal utilisation details: \n");
  counters(elapsed, 0);
  for (int pd = 0; pd < PDS; pd++) {
    print("Utilisation details for PD: "), print(NAMES[pd]), field(" (", pd, ")\n");
    counters(spent[pd], wakeups[pd]);
  }
  print("---\nBENCHMARK: end output\n");
}

static u8 *outgoing(void) { return queues[1].buffers[queues[1].available.index % SLOTS] + NET_HEADER; }

static void offer(int which, u32 slot, u32 length) {
  struct queue *queue = &queues[which];
  queue->descriptors[slot].address = (u64)queue->buffers[slot];
  queue->descriptors[slot].length = length;
  queue->descriptors[slot].flags = which == 0 ? 2 : 0;
  queue->available.ring[queue->available.index % SLOTS] = slot;
  BARRIER;
  queue->available.index++;
  BARRIER;
  REGISTER(0x50) = which;
}

static void transmit(const u8 *request, u32 length) {
  copy(outgoing(), request + 6, 6), copy(outgoing() + 6, MAC, 6), copy(outgoing() + 12, request + 12, 2);
  offer(1, queues[1].available.index % SLOTS, NET_HEADER + length);
}

static u32 checksum(const u8 *at, u32 length, u32 sum) {
  for (u32 i = 0; i < length; i++) sum += at[i] << (i % 2 ? 0 : 8);
  while (sum >> 16) sum = (sum & 0xffff) + (sum >> 16);
  return ~sum & 0xffff;
}

/** Sends the segment or datagram that lies after the IP header back to where the request came from. */
static void reply(const u8 *request, u32 length) {
  u8 *ip = outgoing() + 14;
  copy(ip, request + 14, 12), copy(ip + 12, ADDRESS, 4), copy(ip + 16, request + 26, 4);
  copy(ip + 20, request + 36, 2), copy(ip + 22, request + 34, 2);
  put(ip + 2, 2, 20 + length), put(ip + 10, 2, 0), put(ip + 10, 2, checksum(ip, 20, 0));
  if (ip[9] == 6) put(ip + 36, 4, 0), put(ip + 36, 2, checksum(ip + 12, 8 + length, 6 + length));
  transmit(request, 34 + length);
}

/** It keeps no state: an echo has its request's sequence number, and any other answer starts at what that acknowledges. */
static void tcp(const u8 *request) {
  static const char GREETING[] = "100 IPBENCH V1.0\n";
  static const char RESULT[] = "220 VALID DATA (Data to follow)\nContent-length: 5\n,1,2";
  const u8 *in = request + 34, *data = in + (in[12] >> 4) * 4;
  u32 length = request + 14 + get(request + 16, 2) - data, flags = in[13], sent = 0, header = 20;
  u8 *out = outgoing() + 34;
  int utilisation = get(in + 2, 2) == 1237;
  if (flags & RST) return;
  if (flags & SYN) header = 24, put(out + 20, 4, 0x020405b4);
  else if (!utilisation) copy(out + 20, data, sent = length);
  else if (length == 0 && get(in + 8, 4) == 1) copy(out + 20, GREETING, sent = sizeof GREETING - 1);
  else if (length == 5) report(), copy(out + 20, RESULT, sent = sizeof RESULT);
  else if (length == 6 && data[0] == 'H') copy(out + 20, "200 OK\n", sent = 7);
  else if (length == 6) {
    print("client0 measurement starting...\n");
    // Like a real guest, it is still busy when it has said so. A message that came now would share this wake-up.
    for (u64 from = now(); now() - from < 300000;) continue;
    for (int pd = 0; pd < PDS; pd++) spent[pd] = wakeups[pd] = 0;
    started = now();
  }
  if (length + sent == 0 && !(flags & (SYN | FIN))) return;
  put(out + 4, 4, flags & SYN ? 0 : get(in + (utilisation ? 8 : 4), 4)), put(out + 8, 4, get(in + 4, 4) + length + !!(flags & (SYN | FIN)));
  out[12] = header << 2, out[13] = ACK | (sent ? PSH : 0) | (flags & (SYN | FIN)), put(out + 14, 2, 60000);
  reply(request, header + sent);
}

static void udp(const u8 *request) {
  static u32 count;
  u32 length = get(request + 38, 2);
  if (FAULT == 2 && ++count == 50) print("BENCH|LOG: Faulting PD net_virt_rx (2)\n");
  if (FAULT == 4 && ++count % 100 == 0) return;
#ifdef PORT
  for (int i = 0; i < 2 && get(request + 36, 2) == PORT; i++) put(outgoing() + 38, 4, 12 << 16), reply(request, 12);
  return;
#endif
  copy(outgoing() + 34, request + 34, length), put(outgoing() + 40, 2, 0);
  reply(request, length);
}

static void arp(const u8 *request) {
  u8 *out = outgoing() + 14;
  if (request[21] != 1 || get(request + 38, 4) != get(ADDRESS, 4)) return;
  copy(out, request + 14, 6), put(out + 6, 2, 2), copy(out + 8, MAC, 6), copy(out + 14, ADDRESS, 4), copy(out + 18, request + 22, 10);
  transmit(request, 42);
}

static void handle(const u8 *frame) {
  if (get(frame + 12, 2) == 0x806) return arp(frame);
  if (frame[23] == 6 && get(frame + 36, 2) == 1237) return tcp(frame);
  IN(DRIVER, NOPS(290));
  IN(VIRT_RX, NOPS(150); NOPS(EXTRA));
  IN(COPIER, NOPS(100));
  IN(CLIENT, frame[23] == 6 ? tcp(frame) : udp(frame));
  IN(VIRT_TX, NOPS(130));
}

int main(void) {
  asm volatile("msr pmccfiltr_el0, %0\nmsr pmcntenset_el0, %1\nmsr pmcr_el0, %2" ::"r"(1ul << 27), "r"(1ul << 31), "r"(0x41ul));
  while (FAULT == 1) BARRIER;
#ifdef WITH_PDS
  start_pds();
#endif
  REGISTER(0x70) = 3, REGISTER(0x24) = 1, REGISTER(0x20) = 1, REGISTER(0x70) = 11;
  for (int i = 0; i < 2; i++) {
    REGISTER(0x30) = i, REGISTER(0x38) = SLOTS;
    REGISTER(0x80) = (u64)queues[i].descriptors, REGISTER(0x90) = (u64)&queues[i].available, REGISTER(0xa0) = (u64)&queues[i].used;
    REGISTER(0x44) = 1;
  }
  REGISTER(0x70) = 15;
  for (int slot = 0; slot < SLOTS; slot++) offer(0, slot, 2048);
#ifndef PORT
  print("BENCH|LOG: ENABLE_BENCHMARKING defined\nDHCP request finished, IP address for netif client0 is: 10.0.2.16\n");
#endif

  struct queue *rx = &queues[0];
  for (u16 taken = 0;;) {
#ifdef WITH_PDS
    wait();
#elif defined IDLE_WORK
    static u32 turns;
    if (++turns % 100000 == 0) { wakeups[TIMER]++; IN(TIMER, NOPS(5000)); }
#endif
    if (taken == rx->used.index) continue;
    for (int pd = 0; pd < TIMER; pd++) { wakeups[pd]++; WAKE(pd); }
    for (; taken != rx->used.index; taken++) {
      u32 slot = rx->used.ring[taken % SLOTS].id;
      BARRIER;
      handle(rx->buffers[slot] + NET_HEADER);
      offer(0, slot, 2048);
    }
  }
}
