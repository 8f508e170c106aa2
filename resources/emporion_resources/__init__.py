"""Files that ship with the product: profiles, scenarios, translations and icons. Internal."""

from pathlib import Path

ROOT = Path(__file__).parent
