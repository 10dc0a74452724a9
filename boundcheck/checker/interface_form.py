"""The JSON form of names, inversions and sources, which format 2 keeps under `interface`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from boundcheck.checker.fields import get, hexadecimal, listed, optional, pairs
from boundcheck.circuit.interface import Interface, Module, Port
from boundcheck.matrix.crc import Crc

_WORDS = ("polynomial", "initial", "final_xor")


def to_json(interface: Interface) -> dict[str, Any]:
    module, crc = interface.module, interface.crc
    words = {key: getattr(crc, key) for key in _WORDS} if crc else {}
    return {
        "input_names": interface.inputs,
        "output_names": interface.outputs,
        "inverted": interface.inverted,
        "module": module and asdict(module) | {"parameters": dict(module.parameters)},
        "crc": crc and asdict(crc) | {k: None if v is None else f"{v:x}" for k, v in words.items()},
    }


def from_json(fields: dict[str, Any]) -> Interface:
    module, crc = optional(fields, "module", dict), optional(fields, "crc", dict)
    return Interface(
        listed(fields, "input_names", str),
        listed(fields, "output_names", str),
        listed(fields, "inverted", int),
        None if module is None else _module(module),
        None if crc is None else _crc(crc),
    )


def _module(fields: dict[str, Any]) -> Module:
    ports = tuple(
        Port(
            get(port, "name", str),
            get(port, "is_output", bool),
            pairs(port, "ranges"),
            get(port, "unpacked", int),
            get(port, "signed", bool),
        )
        for port in listed(fields, "ports", dict)
    )
    values = get(fields, "parameters", dict)
    parameters = tuple((name, get(values, name, str)) for name in values)
    return Module(get(fields, "name", str), ports, parameters, get(fields, "whole", bool))


def _crc(fields: dict[str, Any]) -> Crc:
    initial, final_xor = (optional(fields, key, str) for key in _WORDS[1:])
    return Crc(
        hexadecimal(get(fields, "polynomial", str), "the polynomial"),
        get(fields, "data_bits", int),
        get(fields, "reflected", bool),
        optional(fields, "name", str),
        None if initial is None else hexadecimal(initial, "the initial value"),
        get(fields, "reverse_result", bool),
        None if final_xor is None else hexadecimal(final_xor, "the final XOR"),
    )
