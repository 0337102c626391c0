// One PD of the guest. All are built from this file, and run at the same address. The kernel starts one at its top,
// with 0 for a wake-up or 1 for a packet, and it ends with a system call.
//   -DWAKE=N -DPACKET=N  no-ops for each
//   -DBARRIERS=N         barriers for each packet
//   -DFPU                a wake-up uses the FPU, which traps
//   -DCRASH              a packet reads memory that is not there
//   -DCOLD=N             no-ops in a function that nothing calls
#define TEXT(x) #x
#define REPEAT(n, instruction) asm volatile(".rept " TEXT(n) "\n" instruction "\n.endr")
#ifndef BARRIERS
#define BARRIERS 0
#endif

#ifndef COLD
#define COLD 1
#endif

static const char name[] = "pd";
void on_overflow(void) { REPEAT(COLD, "nop"); }
const char *name_of(void) { return name; }

void notified(void) {
  REPEAT(WAKE, "nop");
#ifdef FPU
  asm volatile(".inst 0x9e670000"); // fmov d0, x0
#endif
}

void rx_return(void) {
  REPEAT(PACKET, "nop");
  REPEAT(BARRIERS, "dmb ish");
#ifdef CRASH
  asm volatile("mov x1, #0x800000\nldr x1, [x1]");
#endif
}

__attribute__((naked, section(".text.start"))) void start(void) { asm("cbnz x0, 1f\nbl notified\nsvc 0\n1: bl rx_return\nsvc 0"); }
