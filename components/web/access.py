"""Who may use the server. Every request is checked here, including callbacks and assets."""

import hashlib
import hmac
import ipaddress
import logging
import socket
from collections.abc import Iterable
from urllib.parse import urlencode, urlsplit

import flask
from flask import request
from werkzeug.wrappers import Response

from data_sources.reader import LARGEST_FILE_MB
from runs.storage.deployment import Access, is_loopback

logger = logging.getLogger(__name__)

_LARGEST_REQUEST_MB = round(1.4 * LARGEST_FILE_MB)  # an upload travels as base64
_A_MONTH = 30 * 24 * 3600
_SIGN_IN = """<!DOCTYPE html>
<html lang="en"><title>Sign in · Stressboard</title>
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<body style="margin:0;background:#f5f6f8;color:#1c2733;font:15px/1.5 system-ui,sans-serif">
<main style="max-width:340px;margin:18vh auto;padding:24px 28px;background:#fff;
border:1px solid #dfe3e8;border-radius:8px"><h1 style="margin:0;font-size:22px">Stressboard</h1>
<p role="{{ 'alert' if wrong else 'status' }}">{{ 'That is not the token. ' if wrong }}Whoever runs
this server can give you its token.</p>
<form method="post" style="display:grid;gap:8px"><label for="token">Token</label>
<input id="token" name="token" type="password" autofocus style="padding:8px;font:inherit">
<button style="padding:9px;border:0;border-radius:4px;background:#0b5394;color:#fff;font:inherit">
Sign in</button></form></main></html>"""


def _refusal(status: int, message: str) -> Response:
    logger.warning("Refused a request from %s: %s", request.remote_addr, message)
    return Response(message, status, mimetype="text/plain")


def _hostname(address: str) -> str:
    try:
        return urlsplit(address).hostname or ""
    except ValueError:
        return ""


def _known_host(name: str, access: Access) -> bool:
    """Accept any IP address, since another site's page can only come under its own host name."""
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return name in ("localhost", socket.gethostname().lower(), *access.hosts)
    return True


def _own_origin(access: Access) -> bool:
    origin, host = request.headers.get("Origin"), request.headers.get("Host", "")
    same = origin in (None, f"http://{host}", f"https://{host}")
    return same or _hostname(origin or "") in access.hosts


def _cookie(access: Access) -> tuple[str, str]:
    """Derive the cookie's name and value from the token, without giving the token away.

    Cookies ignore ports, so each token gets a cookie name of its own.
    """
    proof = hmac.new(access.token.encode(), b"cookie", hashlib.sha256).hexdigest()
    return f"stressboard-{proof[:8]}", proof[8:]


def _equal(given: str | None, expected: str) -> bool:
    return hmac.compare_digest((given or "").encode(errors="replace"), expected.encode())


def _signed_in(access: Access) -> bool:
    peer = request.remote_addr or ""
    if not access.demands_sign_in:
        return is_loopback(peer)
    if access.trusted_header and request.headers.get(access.trusted_header, "").strip():
        address = ipaddress.ip_address(peer or "0.0.0.0")
        if any(address in network for network in access.proxies):
            return True
    name, proof = _cookie(access)
    sent = request.headers.get("Authorization", "").partition(" ")[2]
    return bool(access.token) and (
        _equal(request.cookies.get(name), proof) or _equal(sent, access.token)
    )


def _query(pairs: Iterable[tuple[str, str]]) -> str:
    return f"?{urlencode(list(pairs))}".rstrip("?")


def _sign_in(access: Access, given: str | None) -> Response:
    if not _equal((given or "").strip(), access.token):
        if given is not None:
            logger.warning("A wrong token came from %s", request.remote_addr)
        form = flask.render_template_string(_SIGN_IN, wrong=given is not None)
        return Response(form, 401, mimetype="text/html")
    # Redirect to the same page, without the token in the address bar.
    query = _query(pair for pair in request.args.items(multi=True) if pair[0] != "token")
    page = request.path.removeprefix(access.prefix)
    if not page.replace("-", "").isalnum():  # anything else could lead to another site
        page = ""
    reply = flask.redirect(access.prefix + page + query, 303)
    secure = request.headers.get("X-Forwarded-Proto") == "https"
    reply.set_cookie(
        *_cookie(access), _A_MONTH, path=access.prefix, secure=secure, httponly=True, samesite="Lax"
    )
    return reply


def _check(access: Access) -> Response | None:
    if not _known_host(_hostname(f"//{request.headers.get('Host', '')}"), access):
        return _refusal(400, "Unknown host name. Add it to STRESSBOARD_ALLOWED_HOSTS.")
    if not _own_origin(access):
        return _refusal(403, "The request comes from another site's page.")
    if (request.content_length or 0) > _LARGEST_REQUEST_MB * 2**20:
        return _refusal(413, f"A request may have at most {_LARGEST_REQUEST_MB} MB.")
    if request.endpoint == "health":
        return None
    if request.path != access.prefix and request.path in ("/", access.prefix.rstrip("/")):
        # This comes before the sign-in, as the cookie is sent only under the prefix.
        return flask.redirect(access.prefix + _query(request.args.items(multi=True)))
    if access.token and "token" in request.args and request.method == "GET":
        return _sign_in(access, request.args["token"])
    if _signed_in(access):
        return None
    if access.token:
        request.max_content_length = 4096
        return _sign_in(access, request.form.get("token"))
    if access.trusted_header:
        return _refusal(401, "Sign in through your institution's proxy.")
    return _refusal(403, "Without STRESSBOARD_TOKEN, this server answers only its own machine.")


def protect(server: flask.Flask, access: Access, script_hashes: list[str]) -> None:
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *script_hashes]),
        "style-src": "'self' 'unsafe-inline'",  # Mantine, AG Grid and Plotly write styles
        "img-src": "'self' data: blob:",
        "font-src": "'self' data:",
        **dict.fromkeys(("object-src", "base-uri", "frame-ancestors"), "'none'"),
        "form-action": "'self'",
    }
    headers = {
        "Content-Security-Policy": "; ".join(" ".join(pair) for pair in policy.items()),
        "Cross-Origin-Resource-Policy": "same-origin",
        "Referrer-Policy": "same-origin",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }

    def secured(reply: Response) -> Response:
        reply.headers.update(headers)
        return reply

    server.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST_MB * 2**20
    server.before_request_funcs.setdefault(None, []).insert(0, lambda: _check(access))
    server.after_request(secured)
