SLIPS = {}
