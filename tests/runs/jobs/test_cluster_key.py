from datetime import UTC, datetime, timedelta

from cryptography import x509

from runs.jobs.cluster_key import own_security


def test_each_start_has_its_own_certificate_which_outlasts_any_uptime():
    pem = own_security().tls_worker_cert
    expiry = x509.load_pem_x509_certificate(pem.encode()).not_valid_after_utc
    assert expiry > datetime.now(UTC) + timedelta(days=50 * 365)
    assert pem != own_security().tls_worker_cert
