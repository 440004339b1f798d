"""Ways of reaching a vendor's files, one to a module, behind `interface.Transport`.

`choosing` picks one by the address. None of them ever writes to the vendor's side.
"""
