"""Verilog, SystemVerilog and BLIF. Yosys parses them; this package reads its netlist."""
