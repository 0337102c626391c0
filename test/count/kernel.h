// With -DWITH_PDS the guest is a tiny kernel: it sleeps until an interrupt, and runs the PDs of pd.c at EL0.
// build-pds puts their code after its own, and each gets its own memory at 0x200000.
#define SET(name, value) asm volatile("msr " name ", %0" ::"r"((u64)(value)))
#define GIC(offset) (*(volatile u32 *)(0x8000000ul + (offset)))

// The timer counts at 62.5 MHz.
#ifdef IDLE_WORK
#define TICK 62500
#else
#define TICK 1250000
#endif

static u64 tables[PDS][512] __attribute__((aligned(4096)));

// A system call returns to the kernel's caller. A trap of the FPU is stepped over, and any other fault ends the guest.
asm(".text\n.balign 2048\nvectors: .skip 0x400\n"
    "trap: mrs x1, esr_el2\nlsr x1, x1, #26\ncmp x1, #0x15\nb.ne 1f\nmrs x30, tpidr_el2\nret\n"
    "1: cmp x1, #7\nb.ne 2f\nmrs x1, elr_el2\nadd x1, x1, #4\nmsr elr_el2, x1\neret\n2: wfi\nb 2b\n"
    "enter: msr tpidr_el2, x30\neret");
void enter(u64 what);
extern char vectors[];

static void run(int pd, u64 what) {
  SET("vttbr_el2", (u64)(pd + 1) << 48 | (u64)tables[pd]); SET("elr_el2", 0x200000); SET("spsr_el2", 0x3c0);
  enter(what);
}

static void start_pds(void) {
  for (int pd = 0; pd < PDS; pd++) {
    u64 memory = 0x70400000ul + pd * 0x200000ul;
    copy((u8 *)memory, (u8 *)(0x70010000ul + pd * 0x10000), 0x4000);
    tables[pd][1] = memory | 0x4fd;
  }
  SET("vbar_el2", vectors); SET("vtcr_el2", 1ul << 31 | 34); SET("cptr_el2", 0x37ff); SET("cpacr_el1", 3 << 20);
  SET("hcr_el2", 1ul << 31 | 1 << 27 | 1);
  GIC(0) = 1, GIC(0x10004) = 0xff, GIC(0x100) = 1 << 26;
  GIC(0x100 + (48 + SLOT) / 32 * 4) = 1 << (48 + SLOT) % 32;
  SET("cnthp_tval_el2", TICK); SET("cnthp_ctl_el2", 1);
}

/** Sleeps until the NIC interrupts or the timer does. */
static void wait(void) {
  u64 timer;
  GIC(0x10000) = 1;
  asm volatile("wfi\nmrs %0, cnthp_ctl_el2" : "=r"(timer)::"memory");
  GIC(0x10000) = 0;
  if (timer == 5) { SET("cnthp_tval_el2", TICK); run(TIMER, 0); }
  REGISTER(0x64) = REGISTER(0x60);
}
