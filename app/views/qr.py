"""A link as a QR code."""

import segno


def qr_picture(link: str) -> str:
    code = segno.make_qr(link, error="l", mask=0)  # trying all eight masks is slow
    return code.svg_data_uri(border=4, light="#fff", omitsize=True)
