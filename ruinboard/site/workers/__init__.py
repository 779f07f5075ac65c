"""Processes that do the slow work, so that it never holds the interpreter that draws everybody's pages."""
