"""The first lesson, and the glossary."""
