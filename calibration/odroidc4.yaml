# Where `calibrate` starts from for the Odroid C4. A bare number is a first guess, and is fitted.
format: 1
description: 'Hardkernel Odroid C4 (Amlogic S905X3) at 1.2 GHz, with the sDDF of late 2025'
extends: maaxboard
clock_mhz: 1200
