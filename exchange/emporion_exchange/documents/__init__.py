"""XML documents for other people's tools: ENTSO-E's, and REMIT's Table 1."""
