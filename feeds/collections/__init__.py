"""One vendor's set: who is in it, three-way updates, and withdrawals."""
