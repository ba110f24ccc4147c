"""Every message between a page and the server. The scripts' types are made from these."""
