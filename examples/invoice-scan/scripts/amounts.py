"""Prints the sums of money in a PDF invoice as JSON."""

import json
import re
import sys

from pypdf import PdfReader

text = "\n".join(page.extract_text() for page in PdfReader(sys.argv[1]).pages)
amounts = [float(found.replace(",", "")) for found in re.findall(r"\d[\d,]*\.\d\d", text)]
json.dump({"amounts": amounts, "total": max(amounts, default=None)}, sys.stdout)
