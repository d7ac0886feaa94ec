"""Translates `progress` into repaired rows and adjusted operations, before the shop is built."""
