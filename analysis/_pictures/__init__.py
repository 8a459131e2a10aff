"""Animations and still plots."""
