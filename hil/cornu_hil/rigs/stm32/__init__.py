"""An emulated STM32F405: Unicorn's Cortex-M4, with peripherals modelled register by register.

The models follow ST's reference manual RM0090, and take nothing from the firmware's headers.
"""
