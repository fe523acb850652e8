"""All that a proof at every size trusts, beside Z3: Python read as logic, and facts about finite sets."""
