def Frame(claim):
    return claim
